# Each script is given `tables` (fresh), `stored` (results/) and `figure` (the file to write).
set terminal pngcairo
set datafile separator comma
set output figure
set border 3 lc rgb "#444444"
set tics nomirror out scale 0.6
set grid lc rgb "#e4e4e4" lt 1

# The colours of Okabe and Ito, which colour-blind readers can tell apart, each with its own marker.
set linetype 1 lc rgb "#0072B2" lw 2 pt 7
set linetype 2 lc rgb "#D55E00" lw 2 pt 9
set linetype 3 lc rgb "#009E73" lw 2 pt 5
set linetype 4 lc rgb "#CC79A7" lw 2 pt 13
set linetype 5 lc rgb "#E69F00" lw 2 pt 11
set linetype 6 lc rgb "#56B4E9" lw 2 pt 6
set linetype 7 lc rgb "#777777" lw 2 pt 4

# The file of a slow table: the fresh one, or else the stored one.
shown(name) = system(sprintf("ls '%s/%s.csv' 2>/dev/null || echo '%s/reference/%s.csv'", \
    tables, name, stored, name))

# The rows of a table that meet an awk condition, and the values that a column takes in them.
select(file, condition) = sprintf("awk -F, '!/^#/ && seen++ && (%s)' '%s'", condition, file)
rows(file, condition) = "< ".select(file, condition)
values(file, condition, column) = \
    system(select(file, condition).sprintf(" | cut -d, -f%d | sort -nu | tr '\\n' ' '", column))
letter(index) = "(".("abcdefghijklmnopqrstuvwxyz"[index:index]).") "

# A legend reads "sample, then name". Signed values run from blue through white to red.
set key Left reverse
set palette defined (-1 "#2166AC", 0 "#F7F7F7", 1 "#B2182B")
# Our REGI beside the paper's, as block, iterations, the paper's, ours and our standard error.
beside_paper(name, start) = sprintf("< awk -F, -v OFS=, '$1 != \"%s\" {next} \
    NR == FNR {paper[$2, $3] = $4; next} ($2, $3) in paper {print $2, $3, paper[$2, $3], $4, $5}' \
    '%s/paper/%s.csv' '%s/%s.csv'", start, stored, name, tables, name)
