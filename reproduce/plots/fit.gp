# Our REGI against the paper's. Expects `name` and `heading`.
set terminal pngcairo size 640, 640 font "sans,11"
joined(start) = sprintf("< awk -F, '$1 != \"%s\" {next} NR == FNR {paper[$2, $3] = $4; next} \
    ($2, $3) in paper {print paper[$2, $3] \",\" $4 \",\" $5}' '%s/paper/%s.csv' '%s/%s.csv'", \
    start, stored, name, tables, name)
set title heading
set xlabel "REGI in the paper"
set ylabel "our REGI, with its standard error"
set xrange [-0.1:1.1]
set yrange [-0.1:1.1]
set size square
set key top left
plot x lc rgb "#777777" dt 2 title "equal", \
     joined("random") with yerrorbars lt 1 lw 1 title "random start", \
     joined("chord") with yerrorbars lt 2 lw 1 ps 1.2 title "chord start"
