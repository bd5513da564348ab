# The 3D deformation: the start, the thinnest sheet and the return.
load "surfaces.gp"
eval canvas(1200, 470)
set multiplot layout 1, 3 title "3D deformation, 64³ cells, " . default_title font ",13"
set view 65, 25, 1.3
eval paint(blue)
array lamp[3] = [0.3, -0.6, 0.74]
set xrange [0.1:0.9]
set yrange [0.1:0.9]
set zrange [0.1:0.9]
set format ""
do for [frame = 0:20:10] {
    set title sprintf("t = %g", 3 * frame / 20.0)
    splot interface("deformation", frame) using 1:2:3:(light($4, $5, $6)) with pm3d
}
unset multiplot
