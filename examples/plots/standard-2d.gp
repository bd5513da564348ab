# The reversed vortex and Zalesak's disk.
eval canvas(1200, 470)
set multiplot
set key at screen 0.5, 0.095 center top vertical
start = "with lines lt 4 lw 6"
now = "with lines lt 2"

eval panel(0.05, 0.17, 0.275, 0.702)
set title "reversed vortex at T/2, 256² cells"
set xtics 0.25
set ytics 0.25
plot [0:1] [0:1] interface("reversed-vortex", 0) @start title "the start", \
     interface("reversed-vortex", 10) @now title default_title

unset key
set xtics 0.1
set ytics 0.1
set xrange [0.32:0.68]
set yrange [0.57:0.93]
eval panel(0.38, 0.17, 0.275, 0.702)
set title "the same, back at T = 2"
plot interface("reversed-vortex", 0) @start, interface("reversed-vortex", 20) @now

eval panel(0.71, 0.17, 0.275, 0.702)
set title "Zalesak's disk after one turn, 100² cells"
plot interface("zalesak", 0) @start, interface("zalesak", 20) @now
unset multiplot
