# A drop a million times as dense as its stream makes one lap of a periodic box.
history = file("dense-drop", "history")
eval canvas(1100, 500)
set multiplot title "A drop 10^6 times as dense as its stream, and 0.1 % faster" font ",13"

eval panel(0.56, 0.12, 0.41, 0.72)
set title "greatest and least speed, in % above the stream's" offset 0, -0.5
set xlabel "t" offset 0, 0.5
plot [][-1:1] for [speed in "greatest_speed least_speed"] history \
    using "t":(100 * (column(speed) - 1)) with lines lt 2

eval panel(0.08, 0.12, 0.327, 0.72)
set title "the start (grey), half a lap and a whole one"
eval pictures
shape = file("dense-drop", "interface")
plot [0:1][0:1] shape using "x":(at(0, 0.5)) with lines lt 4 lw 6, \
    for [i = 1:2] shape using "x":(at(i, 0.5)) with lines lt 2 lw 1.5
unset multiplot
