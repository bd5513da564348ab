/* Two baselines that say how fast this machine is. They are built with plain -O2. */
#ifndef BENCH_YARDSTICK_H
#define BENCH_YARDSTICK_H

/* Bytes per second of a = b + 3 c, counting 24 per element. */
double triad_bandwidth(long length);

/* Cell-stages per second of WENO5 advection as textbooks write it: on one thread, with a pass per
 * axis and no source. */
double textbook_weno5_speed(long cells);

#endif
