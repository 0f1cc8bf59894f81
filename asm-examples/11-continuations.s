; Continuations: one call that returns many times.
;
; SNAPSHOT saves the stack, whose top is a return point. RESUME puts that stack back and returns
; through it once more. Scheme's call/cc is made of these two. Here they search by backtracking:
; `choose` returns 1 at first, and each `fail` makes the latest `choose` return its next number.

.equ LARGEST 15

    R.MOVE Global(choices) Nil  ; the choices that are still open, each a pair (snapshot . next number)

; Find each a < b and c, for which a*a + b*b = c*c.
    CALL choose
    PUSHR $0                    ; [$fp+1] is a
    CALL choose
    R.BRANCH.LE $0 [$fp+1] fail
    PUSHR $0                    ; [$fp+2] is b
    CALL choose
    R.MUL @ [$fp+1] [$fp+1]
    R.MUL @ [$fp+2] [$fp+2]
    S.ADD
    R.MUL @ $0 $0
    S.BRANCH.NE fail

    R.LIST @ [$fp+1] [$fp+2] $0
    S.PRINT
    R.PRINT "\n"

; Goes back to the latest choice that has a number left.
fail:
    R.BRANCH.IS Nil Global(choices) finished
    R.CAR $2 Global(choices)
    R.CDR Global(choices) Global(choices)
    R.CAR $1 $2
    R.CDR $0 $2
    R.BRANCH.GT $0 LARGEST fail
    JUMP try

choose:
    R.SNAPSHOT $1
    R.MOVE $0 1
; Notes the number after $0 for later, and makes the snapshot in $1 return $0.
try:
    R.ADD $2 $0 1
    R.CONS $2 $1 $2
    R.CONS Global(choices) $2 Global(choices)
    R.RESUME $1 $0

finished:
    R.MOVE $sp $fp              ; empty the stack, for the exit code 0
