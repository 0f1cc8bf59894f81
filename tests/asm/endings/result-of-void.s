; Void is a bad result for RESULT, though not for EXIT.
;exit 253
    PUSHC Void
    S.RESULT
