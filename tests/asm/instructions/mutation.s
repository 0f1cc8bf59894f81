; Changing objects in place, in both forms.

    R.COPY $0 Datum((1 . 2))
    PUSHR $0
    PUSHC 3
    S.SETCAR
    PUSHR $0
    CALL show ;=> (3 . 2)
    R.SETCAR $0 4
    PUSHR $0
    CALL show ;=> (4 . 2)

    R.COPY $0 Datum((1 . 2))
    PUSHR $0
    PUSHC 3
    S.SETCDR
    PUSHR $0
    CALL show ;=> (1 . 3)
    R.SETCDR $0 Nil
    PUSHR $0
    CALL show ;=> (1)

    R.COPY $0 Datum(#(1 2))
    PUSHR $0
    PUSHC 0
    PUSHC 3
    S.VECTOR.SET
    PUSHR $0
    CALL show ;=> #(3 2)
    R.VECTOR.SET $0 1 4
    PUSHR $0
    CALL show ;=> #(3 4)

    R.COPY $0 "ab"
    PUSHR $0
    PUSHC 0
    PUSHC Char('λ')
    S.STRING.SET
    PUSHR $0
    CALL show ;=> λb
    R.STRING.SET $0 1 Char('c')
    PUSHR $0
    CALL show ;=> λc

    R.COPY $0 Datum(#u8(1 2))
    PUSHR $0
    PUSHC 0
    PUSHC 255
    S.BYTES.SET
    PUSHR $0
    CALL show ;=> #u8(255 2)
    R.BYTES.SET $0 1 0
    PUSHR $0
    CALL show ;=> #u8(255 0)

    R.COPY $0 Datum((1 2))
    PUSHR $0
    PUSHC 0
    PUSHC 3
    S.SETINDEX
    PUSHR $0
    CALL show ;=> (3 2)
    R.SETINDEX $0 1 4
    PUSHR $0
    CALL show ;=> (3 4)

    PUSHC 1
    S.BOX
    S.UNBOX
    CALL show ;=> 1
    R.BOX $0 2
    R.UNBOX @ $0
    CALL show ;=> 2
    PUSHR $0
    PUSHC 3
    S.SETBOX
    R.UNBOX @ $0
    CALL show ;=> 3
    R.SETBOX $0 4
    R.UNBOX @ $0
    CALL show ;=> 4

; A copy shares nothing with its original, and APPEND leaves its source alone.
    R.VECTOR $0 1
    R.LIST $1 $0 $0
    R.COPY $2 $1
    R.CAR @ $2
    R.VECTOR.SET @ 0 2
    R.APPEND $3 $0 9
    R.LIST @ $1 $2
    CALL show ;=> ((#(1) #(1)) (#(2) #(2)))
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET
