load "common.gp"
name = "swm_regi"
heading = "Table 2: shallow water"
load "fit.gp"
