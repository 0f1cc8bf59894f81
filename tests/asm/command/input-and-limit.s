; What was printed before a limit is not lost.
;stdin 20
;stdin 22
;options --max-steps 50
        S.READ I32
        S.READ I32
        S.ADD
        S.PRINT ;=> 42
spin:   JUMP spin
;exit 254
;stderr --max-steps
