; Making and reading pairs and sequences, in both forms.

    PUSHC 1
    PUSHC 2
    S.CONS
    CALL show ;=> (1 . 2)
    R.CONS @ 1 2
    CALL show ;=> (1 . 2)

    PUSHC Datum((1 2))
    S.CAR
    CALL show ;=> 1
    R.CAR @ Datum((1 2))
    CALL show ;=> 1

    PUSHC Datum((1 2))
    S.CDR
    CALL show ;=> (2)
    R.CDR @ Datum((1 2))
    CALL show ;=> (2)

    PUSHC 1
    PUSHC 2
    PUSHC 3
    S.LIST 3
    CALL show ;=> (1 2 3)
    R.LIST @ 1 2 3
    CALL show ;=> (1 2 3)
    R.LIST @
    CALL show ;=> ()

    PUSHC 1
    PUSHC "b"
    S.VECTOR 2
    CALL show ;=> #(1 b)
    R.VECTOR @ 1 "b"
    CALL show ;=> #(1 b)
    R.VECTOR @
    CALL show ;=> #()

    PUSHC Datum(#(a b))
    PUSHC 1
    S.VECTOR.REF
    CALL show ;=> b
    R.VECTOR.REF @ Datum(#(a b)) 1
    CALL show ;=> b

    PUSHC Datum(#(a b))
    S.VECTOR.LENGTH
    CALL show ;=> 2
    R.VECTOR.LENGTH @ Datum(#(a b))
    CALL show ;=> 2

    PUSHC "aλc"
    PUSHC 1
    S.STRING.REF
    CALL show ;=> λ
    R.STRING.REF @ "aλc" 1
    CALL show ;=> λ

    PUSHC "aλc"
    S.STRING.LENGTH
    CALL show ;=> 3
    R.STRING.LENGTH @ "aλc"
    CALL show ;=> 3

    PUSHC Datum(#u8(7 255))
    PUSHC 1
    S.BYTES.REF
    CALL show ;=> 255
    R.BYTES.REF @ Datum(#u8(7 255)) 1
    CALL show ;=> 255

    PUSHC Datum(#u8(7 255))
    S.BYTES.LENGTH
    CALL show ;=> 2
    R.BYTES.LENGTH @ Datum(#u8(7 255))
    CALL show ;=> 2

    PUSHC 2
    PUSHC 7
    S.MAKE Vector
    CALL show ;=> #(7 7)
    R.MAKE Vector @ 2 7
    CALL show ;=> #(7 7)
    R.MAKE String @ 3 Char('x')
    CALL show ;=> xxx
    R.MAKE Bytevector @ 2 7
    CALL show ;=> #u8(7 7)
    R.MAKE Pair @ 2 7
    CALL show ;=> (7 7)

    PUSHC Datum((a b c))
    PUSHC 2
    S.INDEX
    CALL show ;=> c
    R.INDEX @ Datum((a b c)) 2
    CALL show ;=> c
    R.INDEX @ Datum(#(a b c)) 0
    CALL show ;=> a
    R.INDEX @ "abc" 1
    CALL show ;=> b
    R.INDEX @ Datum(#u8(4 5)) 1
    CALL show ;=> 5

    PUSHC Datum((a b c))
    S.LENGTH
    CALL show ;=> 3
    R.LENGTH @ Datum((a b c))
    CALL show ;=> 3
    R.LENGTH @ Nil
    CALL show ;=> 0
    R.LENGTH @ "λλ"
    CALL show ;=> 2

    PUSHC "abcde"
    PUSHC 1
    PUSHC 3
    S.SLICE
    CALL show ;=> bc
    R.SLICE @ "abcde" 1 3
    CALL show ;=> bc
    R.SLICE @ Datum((a b c)) 1 3
    CALL show ;=> (b c)
    R.SLICE @ Datum(#(a b c)) 3 3
    CALL show ;=> #()
    R.SLICE @ Datum(#u8(1 2 3)) 0 2
    CALL show ;=> #u8(1 2)

    PUSHC "ac"
    PUSHC 1
    PUSHC Char('b')
    S.INSERT
    CALL show ;=> abc
    R.INSERT @ "ac" 1 Char('b')
    CALL show ;=> abc
    R.INSERT @ Datum((b)) 0 Symbol(a)
    CALL show ;=> (a b)
    R.INSERT @ Datum(#(a)) 1 2
    CALL show ;=> #(a 2)
    R.INSERT @ Datum(#u8(1 3)) 1 2
    CALL show ;=> #u8(1 2 3)

    PUSHC Datum(#(1))
    PUSHC 2
    S.APPEND
    CALL show ;=> #(1 2)
    R.APPEND @ Datum(#(1)) 2
    CALL show ;=> #(1 2)
    R.APPEND @ Nil 1
    CALL show ;=> (1)
    R.APPEND @ "a" Char('b')
    CALL show ;=> ab

    PUSHC "ab"
    PUSHC "cd"
    S.JOIN
    CALL show ;=> abcd
    R.JOIN @ "ab" "cd"
    CALL show ;=> abcd
    R.JOIN @ Datum((1)) Datum((2 3))
    CALL show ;=> (1 2 3)
    R.JOIN @ Datum(#u8(1)) Datum(#u8(2))
    CALL show ;=> #u8(1 2)
    R.JOIN @ Datum(#()) Datum(#(1))
    CALL show ;=> #(1)

    PUSHC Datum((1 #("a")))
    S.COPY
    CALL show ;=> (1 #(a))
    R.COPY @ Datum((1 #("a")))
    CALL show ;=> (1 #(a))
    R.COPY @ Datum(#0=(1 . #0#))
    CALL show ;=> #0=(1 . #0#)
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET
