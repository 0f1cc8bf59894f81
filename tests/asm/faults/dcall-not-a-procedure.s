;exit 255
;stderr 57
    R.DCALL 57 0
