# A half sphere relaxes to two angles, against the exact caps of its volume.
array angles[2] = [60, 120]
run(i) = sprintf("drop-%d", angles[i])
theta(i) = angles[i] * pi / 180
radius(i) = 0.25 * (2 / (2 - 3 * cos(theta(i)) + cos(theta(i))**3))**(1.0 / 3)

eval canvas(1100, 700)
set multiplot title "A sessile drop in 3D; dashed: the exact cap" font ",13"
set xlabel "t" offset 0, 0.5
do for [i = 1:2] {
    eval panel(0.58, 0.55 - 0.47 * (i - 1), 0.39, 0.35)
    base = 2 * radius(i) * sin(theta(i))
    height = radius(i) * (1 - cos(theta(i)))
    set label 1 "base" at graph 0.88, first base + 0.03
    set label 2 "height" at graph 0.88, first height - 0.03
    plot [][0.1:0.7] for [column in "base height"] file(run(i), "history") using "t":column \
        with lines lt 2, base with lines lt 1 dt 2, height with lines lt 1 dt 2
}

load "surfaces.gp"
unset datafile columnheaders
eval paint(blue)
unset xlabel
unset label
unset ztics
set border 15 back
set format ""
set view 72, 25, 1, 1
do for [i = 1:2] {
    eval panel(0.1, 0.5 - 0.47 * (i - 1), 0.34, 0.45)
    set label 1 sprintf("%d°", angles[i]) at screen 0.05, 0.85 - 0.47 * (i - 1) font ",13"
    splot [-0.4:0.4][-0.4:0.4][0:0.35] for [q = 0:3] file(run(i), "surface") index 6 using @mirrored
}
unset multiplot
