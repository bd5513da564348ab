# The pendant drop at nine times. Its y axis points down, and each picture shows both halves.
shape = file("pendant-60", "interface")
eval canvas(1100, 560)
set multiplot title "A pendant drop pinches off: axisymmetric, on a stretched grid" font ",13"
eval pictures
do for [i = 0:8] {
    eval panel(0.008 + 0.11 * i, 0.03, 0.104, 0.817)
    set title sprintf("t = %d ms", 18 * i) offset 0, -0.7
    plot [-0.006:0.006][0.048:0] for [half = -1:1:2] shape \
        using (half * column("x")):(at(i, 0.018)) with lines lt 2
}
unset multiplot
