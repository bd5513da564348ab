# The library in one picture: what the source does, and how accurate the default is.
load "gradient-colours.gp"
eval canvas(1260, 440)
set multiplot
set xrange [0:1]
set yrange [0:1]
unset xtics
unset ytics
set colorbox horizontal user origin 0.16, 0.075 size 0.27, 0.025
unset cblabel
set label 3 "|∇φ|" at screen 0.135, 0.088 right
do for [column = 0:1] {
    eval panel(0.02 + 0.285 * column, 0.13, 0.27, 0.773)
    set title (column ? "with libsdpls: φ stays a distance" : "plain advection: level sets drift") \
        offset 0, -0.5
    file = field(column ? "reversed-vortex" : "reversed-vortex-plain", 10)
    call "gradient-panel.gp" file 0.02 0.06
    unset colorbox
    unset label 3
}

eval panel(0.67, 0.13, 0.31, 0.773)
set tics nomirror out scale 0.5 textcolor rgb ink
set title "error of a contact angle, in degrees"
set key at graph 1, 0.62 right
case = "vortex"
call "study-panel.gp" "angle"
unset multiplot
