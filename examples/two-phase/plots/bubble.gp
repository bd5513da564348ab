# A rising bubble, and its history against the values of Hysing et al. (2009).
history = file(case, "history")
eval arrows(case, 0.07)
eval canvas(1100, 760)
set multiplot title "Rising bubble, without redistancing; dashed: the benchmark's values" font ",13"

set xlabel "t" offset 0, 0.5
set offsets 0, 0, graph 0.05, graph 0.05
array columns[3] = ["centroid", "rise_velocity", "circularity"]
array titles[3] = ["centroid", "rise velocity", "circularity"]
array references[3] = [1.0817, 0.2417, 0.9013]
if (case eq "skirted-bubble") {
    array references[3] = [1.1376, 0.2502, NaN]
}
do for [i = 1:3] {
    eval panel(0.45 + 0.3 * ((i - 1) % 2), i <= 2 ? 0.56 : 0.08, 0.23, 0.33)
    set title titles[i] offset 0, -0.5
    plot history using "t":columns[i] with lines lt 2, references[i] with lines lt 3 dt 2
}
eval panel(0.75, 0.08, 0.23, 0.33)
set title "relative change of volume"
unset offsets
set ytics 5e-10 format "%g"
plot [][-1e-9:1e-9] history using "t":"volume_change" with lines lt 2

eval panel(0.06, 0.08, 0.28, 0.81)
set title "Δt = 0.5, and the final flow"
unset grid
set ytics autofreq
set border 15
set xlabel "x"
set ylabel "y" norotate
plot [0:1][0:2] @flow, file(case, "interface") using "x":"y" with lines lt 2
unset multiplot
