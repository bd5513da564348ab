# The library in one picture: what the source does, and how accurate the default is.
load "gradient-colours.gp"
reach = 0.1
set object 1 rectangle from graph 0, 0 to graph 1, 1 behind fc rgb "#e4e7ea" fs solid noborder
eval canvas(1260, 440)
set multiplot
set xrange [0:1]
set yrange [0:1]
unset xtics
unset ytics
set colorbox horizontal user origin 0.225, 0.075 size 0.27, 0.025
unset cblabel
set label 3 "|∇φ|, where |φ| < 0.1" at screen 0.2, 0.088 right
do for [column = 0:1] {
    eval panel(0.02 + 0.285 * column, 0.13, 0.27, 0.773)
    set title (column ? "with libsdpls: φ stays a distance" : "plain advection: level sets drift") \
        offset 0, -0.5
    file = field(column ? "reversed-vortex" : "reversed-vortex-plain", 10)
    call "gradient-panel.gp" file 0.025 0.1
    unset colorbox
    unset label 3
}

eval panel(0.67, 0.13, 0.31, 0.773)
unset object 1
set xtics nomirror out scale 0.5 textcolor rgb ink
set ytics nomirror out scale 0.5 textcolor rgb ink
set title "error of a contact angle, in degrees"
set key at graph 1, 0.68 right
case = "vortex"
call "study-panel.gp" "angle"
unset multiplot
