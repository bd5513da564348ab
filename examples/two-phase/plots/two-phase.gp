# What the figures of the two-phase example share. demo.sh loads it after style.gp.
file(run, table) = data("two-phase", run . "-" . table)
set grid lc rgb "#e4e7ea" lt 1 lw 1
set border 3
unset key

# The final flow, with the longest arrow of length `reach`: `eval arrows(run, reach)`, then
# `plot @flow`.
arrows(run, reach) = sprintf("velocity = '%s'; ", file(run, "velocity")) . \
    "stats velocity using (sqrt($3**2 + $4**2)) name 'speed' nooutput; " . \
    sprintf("scale = %g / speed_max", reach)
flow = "velocity using 1:2:(scale * $3):(scale * $4) with vectors head filled lt 4"

# `eval pictures` turns to plain frames. In them, `using "x":(at(i, interval))` draws the interface
# of the i-th snapshot, if those are `interval` apart.
pictures = "unset grid; unset tics; unset xlabel; set border 15"
at(i, interval) = abs(column("t") / interval - i) < 0.5 ? column("y") : NaN
