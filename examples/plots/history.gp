# The contact point of `case` over time, on the finest mesh of each study, against the exact curves.
array columns[4] = ["x", "angle_degrees", "curvature", "gradient_norm"]
array titles[4] = ["position x", "contact angle in degrees", "curvature", "|∇φ|"]
exact = data(case . "-default", "exact")
measured(run) = data(case . "-" . run, "contact")
stats data(case . "-paper", "errors") using "cells" name "upwind" nooutput
stats data(case . "-default", "errors") using "cells" name "weno" nooutput

eval canvas(1100, 780)
set multiplot title case_title(case) . ": the contact point over time" font ",13"
set grid lc rgb "#e4e7ea" lt 1 lw 1
set border 3
set xlabel "t" offset 0, 0.5
set offsets 0, 0, graph 0.04, graph 0.04
unset key
do for [i = 1:4] {
    eval panel(0.08 + 0.49 * ((i - 1) % 2), i <= 2 ? 0.59 : 0.18, 0.4, 0.3)
    set title titles[i] offset 0, -0.5
    if (i < 4) {
        plot exact using "t":columns[i] with lines lt 3, \
             measured("paper") using "t":columns[i] with points lt 1, \
             measured("default") using "t":columns[i] with points lt 2
    } else {
        set key at screen 0.5, 0.105 center top vertical maxrows 3 width -6
        plot 1 with lines lt 3 title "exact", \
             measured("paper") using "t":columns[i] with points lt 1 \
                 title sprintf("%s, %d cells", paper_title, upwind_max), \
             measured("default") using "t":columns[i] with points lt 2 \
                 title sprintf("%s, %d cells", default_title, weno_max), \
             exact using "t":"gradient_norm_without_source" with lines lt 4 lw 2 \
                 title "exact, no source", \
             measured("plain") using "t":columns[i] with points lc rgb "#70767e" pt 2 \
                 title "WENO5, no source"
    }
}
unset multiplot
