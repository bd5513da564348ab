# The 3D interface at the start and the end, with the wall y = 0 as the floor.
load "surfaces.gp"
eval canvas(1200, 500)
set multiplot layout 1, 2 title "3D flow: the interface at t = 0 and t = 2" font ",13"
set view 60, 115, 1.35
set xrange [0:2]
set yrange [0:2]
set zrange [0:0.6]
set xtics 0.5
set ytics 0.5
set ztics 0.3
set xlabel "z"
set ylabel "x"
set zlabel "y"
do for [run in "paper default"] {
    set title (run eq "paper" ? paper_title : default_title)
    colour = run eq "paper" ? paper_colour : default_colour
    splot interface("linear3d-" . run, 0) using 3:1:2 with polygons fc rgb grey, \
          interface("linear3d-" . run, 20) using 3:1:2 with polygons fc rgb colour, \
          data("linear3d-" . run, "exact") using "z":"x":"y" with lines lt 3
}
unset multiplot
