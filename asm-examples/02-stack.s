; Arithmetic on the stack: what a simple compiler emits for an expression.
;
; To work out `a - b`, push a, push b, and subtract. The comments show the stack, with its top at the right.

; (7 - 2) * (1 + 3)
    PUSHC I32(7)                ; 7
    PUSHC I32(2)                ; 7 2
    S.SUB                       ; 5
    PUSHC I32(1)                ; 5 1
    PUSHC I32(3)                ; 5 1 3
    S.ADD                       ; 5 4
    S.MUL                       ; 20
    S.PRINT
    R.PRINT "\n"

; Every value has a type, and dividing one I32 by another drops the fraction.
    PUSHC I32(7)
    PUSHC I32(2)
    S.DIV                       ; 3
    S.PRINT
    R.PRINT "\n"

; Nothing is converted unasked. Take the CVT out, and the machine says what is wrong.
    PUSHC I32(7)
    S.CVT F32                   ; 7.0
    PUSHC F32(2.0)              ; 7.0 2.0
    S.DIV                       ; 3.5
    S.PRINT
    R.PRINT "\n"
