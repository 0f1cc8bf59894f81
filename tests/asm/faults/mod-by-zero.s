;exit 255
;stderr by zero
    PUSHC 1
    PUSHC 0
    S.MOD
