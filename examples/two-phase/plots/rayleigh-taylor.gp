# The Rayleigh-Taylor instability at six times. The right wall is a line of symmetry, so each picture
# shows the box and its mirror image.
shape = file("rayleigh-taylor", "interface")
eval canvas(1100, 740)
set multiplot title "Rayleigh–Taylor instability, without redistancing" font ",13"
eval pictures
do for [i = 0:5] {
    eval panel(0.015 + 0.164 * i, 0.03, 0.15, 0.86)
    set title sprintf("t = %d", i) offset 0, -0.7
    plot [0:1][0:4] for [mirror = 0:1] shape \
        using (mirror ? 1 - column("x") : column("x")):(at(i, 1.0)) with lines lt 2 lw 1.5
}
unset multiplot
