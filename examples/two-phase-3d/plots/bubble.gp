# The rising bubble, and its history against the values of Adelsberger et al. (2014).
history = file("bubble", "history")
eval canvas(1100, 700)
set multiplot title "Rising bubble in 3D; dashed: the benchmark's values" font ",13"

set xlabel "t" offset 0, 0.5
set offsets 0, 0, graph 0.05, graph 0.05
array columns[3] = ["centroid", "rise_velocity", "sphericity"]
array titles[3] = ["centroid", "rise velocity", "sphericity"]
array references[3] = [1.468, 0.3587, 0.9596]
do for [i = 1:3] {
    eval panel(0.45 + 0.3 * ((i - 1) % 2), i <= 2 ? 0.56 : 0.08, 0.23, 0.32)
    set title titles[i] offset 0, -0.5
    plot history using "t":columns[i] with lines lt 2, references[i] with lines lt 3 dt 2
}
eval panel(0.75, 0.08, 0.23, 0.32)
set title "relative change of volume × 10¹²"
plot history using "t":(1e12 * column("volume_change")) with lines lt 2 lw 1

load "surfaces.gp"
unset datafile columnheaders
eval paint(blue)
eval panel(0.1, 0.3, 0.22, 0.4)
unset title
unset xlabel
unset offsets
set label "t = 0, 1.5 and 3" at screen 0.2, 0.9 center
set view 78, 25, 1, 1
set xtics 0.5
set ytics 0.5
set ztics 0.5
set format xy ""
splot [-0.5:0.5][-0.5:0.5][0:2] for [q = 0:3] file("bubble", "surface") index 0:6:3 using @mirrored
unset multiplot
