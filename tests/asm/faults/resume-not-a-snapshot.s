;exit 255
;stderr 57
    R.RESUME 57 1
