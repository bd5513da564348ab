# Snapshots of the interface over the streamlines of the vortex.
set xrange [0:1]
set yrange [0:0.5]
set isosamples 100, 100
set view map
set contour
unset surface
set cntrparam levels incremental 0.05, 0.1, 1
set table $streamlines
splot sin(pi * x) * sin(pi * y)
unset table

eval canvas(1100, 640)
eval panel(0.07, 0.1, 0.9, 0.773)
set title "Vortex: the interface at t = 0, 0.5 and 1, over the streamlines" font ",13"
set xlabel "x"
set ylabel "y" norotate offset 1.5
set key top center opaque box lc rgb grey width -3 height 0.5
u(x, y) = 0.03 * sin(pi * x) * cos(pi * y)
v(x, y) = -0.03 * cos(pi * x) * sin(pi * y)
set label "t = 0" at 0.5, 0.165 center
set label "t = 1" at 0.73, 0.2 center
plot $streamlines using 1:2 "%lf %lf" with lines lt 4 notitle, \
     $streamlines every 60::30 using 1:2:(u($1, $2)):(v($1, $2)) "%lf %lf" \
         with vectors head filled size 0.012, 20 fixed lt 4 notitle, \
     for [frame = 0:20:10] interface("vortex-paper", frame) with lines lw 7 lc rgb "#f3ab7e" \
         title frame ? "" : paper_title, \
     for [frame = 0:20:10] interface("vortex-default", frame) with lines lt 2 lw 2 \
         title frame ? "" : default_title
