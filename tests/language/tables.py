"""table() gives the same rows however a file was saved, and says so where it has to guess."""
from harness import equal, has, run, write

PLAIN = 'name,x,size\n"a, the first",1,0.5\nGröße,-2.25,1234.5\n'
ROWS = '[["a, the first", 1, 0.5], ["Größe", -2.25, 1234.5]]\n'


def read(text, *names, status=0, file="t.csv"):
    write(file, text)
    return run("--check", "-", scene=f"""CUBE  PRINT table({", ".join(f'"{word}"' for word in (file, *names))})""",
               status=status).said


def test_every_way_of_saving_a_table_gives_its_rows():
    for text in (PLAIN, PLAIN.encode("utf-16"), PLAIN.encode("cp1252"), PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
                 PLAIN.replace("\n", "\r").rstrip(), "# a comment\n\n" + PLAIN + "\nSource: a survey,,\n",
                 "Survey of 2024;;;\n;;;\n;Name;X;Size\n;a, the first;1;0,5\n;;;\n;Größe;-2,25;1.234,5\n",
                 'Date,2024\nname,x,size\n"a, the first","1","50%"\nname,x,size\n"Größe","\u22122.25","$1,234.50"\n',
                 "sep=:\nname:x:size\na, the first:1:.5\nGröße:-225e-2:1'234.5\n",
                 "name\tx\tsize\t\na, the first\t1\t0,5\t\nGröße\t-2,25\t1\u00a0234,5\t\n",
                 "name | x | size\na, the first | +1 | 0.5\nGröße | -2.25 | 1234.5\n",
                 '# name x size\n"a, the first"   1  0.5 # note\n  Größe\t-2.25  1.2345D+03\n'):
        equal(read(text), ROWS)
        equal(read(text, "SIZE", "x"), "[[0.5, 1], [1234.5, -2.25]]\n")


def test_tables_of_other_kinds():
    for text, rows in {"x,y\n-,-\n(1.5),2-\n\uff11.\uff15,3\n": "[[-1.5, -2], [1.5, 3]]",
                       "1 2 3\n4 5\n": "[[1, 2, 3], [4, 5]]", "1,5 2,5\n3,5 4,5\n": "[[1.5, 2.5], [3.5, 4.5]]",
                       "1,5\n2,7\n": "[[1, 5], [2, 7]]", "h\n1,5\n2\n": "[[1.5], [2]]", "2\n5\n7\n9\n": "[[2], [5], [7], [9]]",
                       "2\n1 2 3\n4 5 6\n": "[[1, 2, 3], [4, 5, 6]]", "1\n0 1 2 3\nC 0 0 1\n": '[["C", 0, 0, 1]]',
                       "n,v\na,\nb,NA\nc,3\n": '[["a", ""], ["b", "NA"], ["c", 3]]',
                       "#ff8800,1\n#0088ff,2\n": '[["#ff8800", 1], ["#0088ff", 2]]',
                       'n,v\n"5"" wide\nand long",1\n2" deep,2\n': '[["5" wide\nand long", 1], ["2" deep", 2]]',
                       "n,v\nApollo 11 crew,3\nRoom 101 B,4\n": '[["Apollo 11 crew", 3], ["Room 101 B", 4]]',
                       "a;1,234\nb;2,5\n": '[["a", 1.234], ["b", 2.5]]', "a;1.234\nb;2,5\n": '[["a", 1234], ["b", 2.5]]'}.items():
        equal(read(text), rows + "\n")
    equal(read("Größe,Ширина\n1,2\n", "шИРИНА", "GRÖßE"), "[[2, 1]]\n")
    equal(read("city,2023,2024\nOslo,1,2\n", "2024"), "[[2]]\n")
    equal(read("colour\nred\ntan\n", "colour"), '[["red"], ["tan"]]\n')


def test_a_table_that_reads_two_ways_gets_a_warning():
    for text, line, words in (('n,v\na,"1,234"\n', 2, "1,234 is read as 1234, but may mean 1.234"),
                              ("n\tv\na\t1,234\n", 2, "1,234 is read as 1.234, but may mean 1234"),
                              ("h\n1,5\n2,5\n", 2, "one column with decimal commas"), ("red\ntan\n", 1, "may be a header"),
                              ("city,2023,2024\nOslo,1,2\n", 1, "a header of years"), ("x,y\nm,kg\n1,2\n", 2, "may be data"),
                              ("n,v\na,1\nb,2\nTotal,3\n", 4, "may hold totals"), ("1\n\nH 0 0 0\n1\n\nH 0 0 1\n", 4, "only the first molecule")):
        has(read(text), f"t.csv:{line}: warning: ", words, "<stdin>:1:13: note: in this call of table")
    has(read("# nothing\n"), "t.csv: warning: this table has no rows of data", "[]")


def test_faults_in_a_table_name_their_line():
    has(read(PLAIN, "x", "sise", status=1), 't.csv:1: error: no column is named "sise"', 'the headers are "name", "x", "size"')
    has(read("1,2\n", "x", status=1), "t.csv: error: this file has no headers")
    has(read("x,X\n1,2\n", "x", status=1), "t.csv:1: error: two columns")
    has(read("n,x\na,1\nb, c,2\n", "x", status=1), "t.csv:3: error: this row has 3 cells, but the header has 2")
    has(read('n,x\na,1\n"b,2\nc,3\n', status=1), "t.csv:3: error:", "never closed")
    has(read("3\nwater\nO 0 0 0\nH 0 1 0\n", status=1), "t.csv:1: error:", "3 atoms", "but has 2")
    has(read(b"PK\3\4\x14\0\6\0" + bytes(range(1, 200)), status=1), "save it as CSV")


def test_a_header_is_found_after_a_comment_with_an_open_quote():
    has(read('# a;"b\nx;y\n1;2\n3;4\n# c"\n', "x", "y"), "[[1, 2], [3, 4]]")


def test_a_late_row_of_a_table_settles_its_decimal_mark():
    write("t.csv", "n\tv\n" + "a\t1.234\n" * 3000 + "b\t0,5\n")
    equal(run("--check", "-", scene='CUBE  LET t = table("t.csv")  PRINT len(t) t[0] t[3000]').said, '3001 ["a", 1234] ["b", 0.5]\n')
