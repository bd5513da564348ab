# Four fields: a row for each scheme, and a column for the runs ARG1-off and ARG1-on.
# ARG2 is the figure's title, and panel_titles has the four others.
load "gradient-colours.gp"
eval canvas(1200, 720)
set multiplot title ARG2 font ",13"
set xrange [0:1]
set yrange [0:0.5]
set colorbox user origin 0.905, 0.25 size 0.014, 0.45
do for [row = 0:1] {
    do for [column = 0:1] {
        eval panel(0.05 + 0.435 * column, 0.52 - 0.45 * row, 0.4, 0.333)
        set title panel_titles[2 * row + column + 1] offset 0, -0.5
        run = ARG1 . (column ? "-on-" : "-off-") . (row ? "weno5" : "upwind1")
        file = field(run, 20)
        call "gradient-panel.gp" file 0.05 0.1
        unset colorbox
    }
}
unset multiplot
