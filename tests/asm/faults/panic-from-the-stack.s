;exit 255
;stderr 57
    PUSHC 57
    S.PANIC
