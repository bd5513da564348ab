# What all figures share. demo.sh loads it first, in the output folder, with `name` set.
set encoding utf8
set datafile separator comma
set datafile columnheaders

ink = "#30343b"
grey = "#b4bac2"
paper_colour = "#d9620f"
default_colour = "#1465b0"
paper_title = "published: upwind, basic source"
default_title = "default: WENO5, restoring source"

set linetype 1 lc rgb paper_colour lw 2 pt 6 ps 1.3
set linetype 2 lc rgb default_colour lw 2 pt 7 ps 0.8
set linetype 3 lc rgb ink lw 1.2
set linetype 4 lc rgb grey lw 1.2

set border lc rgb "#70767e"
set tics nomirror out scale 0.5 textcolor rgb ink
set key reverse Left samplen 2.5 textcolor rgb ink

# `eval canvas(width, height)` opens the figure's file.
canvas(width, height) = sprintf("set terminal pngcairo size %d,%d font 'sans,11' rounded; " . \
                                "set output name . '.png'", width, height)

# `eval panel(...)` places the next plot, in fractions of the canvas.
panel(left, bottom, width, height) = \
    sprintf("set lmargin at screen %f; set rmargin at screen %f; " . \
            "set bmargin at screen %f; set tmargin at screen %f", \
            left, left + width, bottom, bottom + height)

data(run, file) = "data/" . run . "/" . file . ".csv"
interface(run, frame) = data(run, sprintf("interface-%02d", frame))
field(run, frame) = data(run, sprintf("field-%02d", frame))

case_title(case) = case eq "vortex" ? "Vortex" : case eq "periodic" ? "Periodic shear" : "3D flow"
