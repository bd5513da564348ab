# The rising bubble, and its history against the values of Hysing et al. (2009).
history = file("bubble", "history")
eval arrows("bubble", 0.07)
eval canvas(1100, 760)
set multiplot title "Rising bubble, without redistancing or volume correction; " . \
    "dashed: the benchmark's extreme values" font ",13"

set xlabel "t" offset 0, 0.5
set offsets 0, 0, graph 0.05, graph 0.05
array columns[3] = ["centroid", "rise_velocity", "circularity"]
array titles[3] = ["centroid", "rise velocity", "circularity"]
array references[3] = [1.0817, 0.2417, 0.9013]
do for [i = 1:3] {
    eval panel(0.45 + 0.3 * ((i - 1) % 2), i <= 2 ? 0.56 : 0.08, 0.23, 0.33)
    set title titles[i] offset 0, -0.5
    plot history using "t":columns[i] with lines lt 2, references[i] with lines lt 3 dt 2
}
eval panel(0.75, 0.08, 0.23, 0.33)
set title "volume change in %"
plot history using "t":(100 * column("volume_change")) with lines lt 2

eval panel(0.06, 0.08, 0.28, 0.81)
set title "Δt = 0.5, and the final flow"
unset grid
unset offsets
set border 15
set xlabel "x"
set ylabel "y" norotate
plot [0:1][0:2] @flow, file("bubble", "interface") using "x":"y" with lines lt 2
unset multiplot
