# A drop on two slopes, whose forces are 10 % under and over what its hysteresis can hold.
array tilts[2] = [26.74, 33.37]
array forces[2] = ["0.9", "1.1"]
run(i) = sprintf("slope-%g/slope", tilts[i])
eval canvas(1100, 560)
set multiplot title "A drop on a slope, with a hysteresis of 70° to 110°" font ",13"

eval panel(0.62, 0.11, 0.35, 0.74)
set title "the drop's speed along the slope" offset 0, -0.5
set xlabel "t" offset 0, 0.5
set key top right
plot for [i = 1:2] file(run(i), "history") using "t":"drift_velocity" \
    with lines lt 3 - i title forces[i] . " of the critical force"

unset key
eval pictures
do for [i = 1:2] {
    eval panel(0.04, 0.52 - 0.43 * (i - 1), 0.5, 0.327)
    set title sprintf("%s of the critical force: t = 0 (grey), 2, 4 and 6", forces[i])
    a = tilts[i] * pi / 180
    set arrow 1 from 1.05, 0.36 rto 0.14 * sin(a), -0.14 * cos(a) filled lt 3
    set label 1 "g" at 1.11, 0.33
    shape = file(run(i), "interface")
    plot [0:1.2][0:0.4] shape using "x":(at(0, 2)) with lines lt 4, \
        for [k = 1:3] shape using "x":(at(k, 2)) with lines lt 3 - i lw 1.5
}
unset multiplot
