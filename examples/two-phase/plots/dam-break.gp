# The dam break at twelve times, and the two things that must not drift.
history = file("dam-break", "history")
shape = file("dam-break", "interface")
side = 0.2286
eval canvas(1100, 1000)
set multiplot title "Dam break: water in air, without redistancing" font ",13"

set xlabel "t in s" offset 0, 0.5
eval panel(0.07, 0.055, 0.4, 0.1)
set title "RMS of |∇φ| − 1 at the interface" offset 0, -0.7
set ytics 0.2
plot [][0:] history using "t":"gradient_error" with lines lt 2 lw 1
eval panel(0.58, 0.055, 0.4, 0.1)
set title "relative change of volume"
set ytics 1e-9
plot [][-1e-9:1e-9] history using "t":"volume_change" with lines lt 2 lw 1

eval pictures
do for [i = 1:12] {
    eval panel(0.04 + 0.24 * ((i - 1) % 4), 0.71 - 0.255 * ((i - 1) / 4), 0.2045, 0.225)
    set title sprintf("t = %.2f s", i / 12.0)
    plot [0:side][0:side] shape using "x":(at(i, 1 / 12.0)) with lines lt 2 lw 1.5
}
unset multiplot
