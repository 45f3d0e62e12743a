load "common.gp"
set terminal pngcairo size 1260, 1120 font "sans,11"
file = tables."/structure.csv"
array names[3] = ["EIM-SV", "BAP, 4 chords x 10", "BAP, 20 chords x 50"]
set multiplot layout 3, 3 \
    title "Shallow water (paper set-up): transformed fields, one colour scale per row" font ",13"
set border 15
unset grid
unset key
set size ratio -1
set xrange [-0.5:22.5]
set yrange [-0.5:22.5]
set xlabel "x"
set ylabel "y"
do for [row = 1:3] {
    vector = rows(file, sprintf('$1 == "%s"', word("eim 4x10 20x50", row)))
    limit = real(system(vector[3:]." | cut -d, -f4-6 | tr , '\\n' | sed 's/^-//' | sort -g | tail -1"))
    set cbrange [-limit:limit]
    do for [field = 1:3] {
        set title names[row].": ".word("h u v", field)
        plot vector using 3:2:(column(3 + field)) with image pixels
    }
}
unset multiplot
