; Void on top of the stack gives 0.
    PUSHC 9
    PUSHC Void
    PUSHC "done\n"
    S.PRINT ;=> done
    EXIT
    PUSHC 1
