# |grad phi| in colour: white at 1, and a factor of two looks as strong up as down.
set palette defined (0 "#1c5a9e", 1 "#8dbbdd", 2 "#fbfbf9", 3 "#f3ab7e", 4 "#b5261f")
set cbrange [-1:1]
set cbtics ("≤ 0.5" -1, "0.71" -0.5, "1" 0, "1.41" 0.5, "≥ 2" 1)
set cblabel "|∇φ|" norotate
reach = 1e30 # cells with a larger |phi| stay blank
shade(phi, norm) = abs(phi) > reach ? NaN : log(norm + 1e-9) / log(2)
