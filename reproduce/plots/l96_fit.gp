load "common.gp"
name = "l96_regi"
heading = "Table 1: Lorenz-96"
load "fit.gp"
