load "common.gp"
set terminal pngcairo size 640, 640 font "sans,11"
joined = sprintf("< awk -F, '!/^[0-9]/ {next} NR == FNR {paper[$1, $2] = $3; next} \
    ($1, $2) in paper {print paper[$1, $2] \",\" $0}' '%s/paper/swm_cost.csv' '%s/swm_cost.csv'", \
    stored, tables)
set title "Table 3: cost of BAP over that of the EIM-SV"
set xlabel "ratio of times in the paper"
set ylabel "our ratio"
set logscale xy
set xrange [7e-4:0.9]
set autoscale yfix
set offsets 0, 0, graph 0.03, graph 0.03
set key top left
plot x lc rgb "#777777" dt 2 title "equal", \
     joined using 1:4 lt 1 title "forecasts (counted)", \
     joined using 1:5 lt 3 pt 4 lw 1 title "time in the model", \
     joined using 1:6:12:13 with yerrorbars lt 2 lw 1 title "time from end to end, with quartiles"
