# Two drops collide, at nine times. The box is periodic.
shape = file("collision", "interface")
eval canvas(1100, 840)
set multiplot title "Two water drops collide off centre, in a periodic box of 9 × 6 mm" font ",13"
eval pictures
do for [i = 0:8] {
    eval panel(0.02 + 0.328 * (i % 3), 0.64 - 0.31 * (i / 3), 0.304, 0.265)
    set title sprintf("t = %.1f ms", 1.5 * i) offset 0, -0.7
    plot [0:0.009][0:0.006] shape using "x":(at(i, 0.0015)) with lines lt 2
}
unset multiplot
