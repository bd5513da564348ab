# |grad phi| in the periodic case, whose open sides are all inflows, without and with the cut-off.
array panel_titles[4] = ["upwind, basic source, no cut-off", paper_title . ", cut-off", \
                         "WENO5, basic source, no cut-off", default_title . ", no cut-off"]
call "gradient-grid.gp" "cutoff" \
     "Periodic shear at t = 1: the basic source needs a cut-off, and the restoring one does not"
