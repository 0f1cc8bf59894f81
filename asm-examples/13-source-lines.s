; What your own compiler might emit for this program, average.tiny:
;
;     1   total = 17 + 25
;     2   count = 2
;     3   print total / count
;
; `.file` and `.line` say where the instructions after them came from. Change the count to 0,
; and the fault names average.tiny:3. Traces, profiles and the debugger name those lines too.

.file "average.tiny"
.equ total 1
.equ count 2

.line 1
    PUSHC I32(17)
    PUSHC I32(25)
    S.ADD                       ; stays on the stack, as the variable `total`
.line 2
    PUSHC I32(2)
.line 3
    R.DIV @ [$fp+total] [$fp+count]
    S.PRINT
    R.PRINT "\n"
    DROP 2
