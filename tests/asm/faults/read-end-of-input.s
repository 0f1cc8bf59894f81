;exit 255
;stderr the input has ended
    S.READ I32
