# The 3D interface at the start and the end, with the wall y = 0 as the floor.
load "surfaces.gp"
eval canvas(1260, 380)
set multiplot title "3D flow: the interface at the start and the end" font ",13"
set view 58, 125
array lamp[3] = [0.62, 0.15, 0.77]
set xrange [0:2]
set yrange [0:2]
set zrange [0:0.6]
set xtics 1
set ytics 1
set ztics 0.6
set xlabel "z"
set ylabel "x"
set zlabel "y" offset 2
array titles[3] = ["t = 0", "t = 2, " . paper_title, "t = 2, " . default_title]
array files[3] = [interface("linear3d-default", 0), interface("linear3d-paper", 20), \
                  interface("linear3d-default", 20)]
array colours[3] = [silver, orange, blue]
set size 0.4, 1.2
do for [i = 1:3] {
    set origin 0.33 * (i - 1) - 0.025, -0.18
    set label 1 titles[i] at screen 0.33 * i - 0.16, 0.83 center
    eval paint(colours[i])
    splot files[i] using 3:1:2:(light($6, $4, $5)) with pm3d
}
unset multiplot
