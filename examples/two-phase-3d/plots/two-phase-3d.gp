# What the figures of the 3D example share. demo.sh loads it after style.gp.
file(run, table) = data("two-phase-3d", run . "-" . table)
set grid lc rgb "#e4e7ea" lt 1 lw 1
set border 3
unset key
array lamp[3] = [0.3, -0.6, 0.74]

# A surface file holds a quarter of each frame. `for [q = 0:3] ... using @mirrored` draws it whole.
sx(q) = q % 2 ? -1 : 1
sy(q) = q / 2 ? -1 : 1
mirrored = "(sx(q) * $2):(sy(q) * $3):4:(light(sx(q) * $5, sy(q) * $6, $7)) with pm3d"
