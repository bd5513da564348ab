# |grad phi| in the vortex, without and with the source.
array panel_titles[4] = ["upwind, no source", paper_title, "WENO5, no source", default_title]
call "gradient-grid.gp" "source" \
     "Vortex at t = 0.875: the source keeps the level sets (0.05 apart) evenly spaced"
