;exit 255
;stderr 57
    R.SETCAPTURED 57 1 0
