# The jet at six times, laid on its side. Each picture shows both halves.
shape = file("jet", "interface")
eval canvas(1100, 820)
set multiplot title "A rippled jet flows in from the left, and breaks into drops" font ",13"
eval pictures
do for [i = 1:6] {
    eval panel(0.11, 0.79 - 0.153 * (i - 1), 0.78, 0.12)
    set title sprintf("t = %d", 3 * i) offset 0, -0.8
    plot [0:48][-2.75:2.75] for [half = -1:1:2] shape \
        using (at(i, 3.0)):(half * column("x")) with lines lt 2
}
unset multiplot
