; A result that is no exit code is shown.
;exit 253
;stderr 2.5
    PUSHC F32(2.5)
