# A half disc relaxes to four angles, against the exact caps of its area.
array angles[4] = [30, 60, 120, 150]
run(i) = sprintf("wetting-%d", angles[i])
theta(i) = angles[i] * pi / 180
radius(i) = sqrt(pi / 2 * 0.25**2 / (theta(i) - sin(theta(i)) * cos(theta(i))))

eval canvas(1100, 800)
set multiplot title "Wetting: the start (grey), the end (blue) and the exact cap (dashed)" \
    font ",13"
do for [i = 1:4] {
    eval panel(0.06, 0.76 - 0.23 * (i - 1), 0.364, 0.167)
    set title sprintf("%d°", angles[i]) offset 0, -0.8
    set ytics 0.2
    shape = file(run(i), "interface")
    plot [0.15:1.35][0:0.4] \
        shape using "x":(column("t") == 0 ? column("y") : NaN) with lines lt 4, \
        shape using "x":(column("t") > 0 ? column("y") : NaN) with lines lt 2 lw 3, \
        [s = -1:1] "+" using (0.75 + radius(i) * sin(s * theta(i))): \
            (radius(i) * (cos(s * theta(i)) - cos(theta(i)))) with lines lt 1 dt 2
}
eval panel(0.53, 0.07, 0.44, 0.857)
set title "base"
set xlabel "t" offset 0, 0.5
do for [i = 1:4] {
    set label sprintf("%d°", angles[i]) at graph 0.9, first 2 * radius(i) * sin(theta(i)) + 0.025
}
plot [][0:1.2] for [i = 1:4] file(run(i), "history") using "t":"base" with lines lt 2, \
     for [i = 1:4] 2 * radius(i) * sin(theta(i)) with lines lt 1 dt 2
unset multiplot
