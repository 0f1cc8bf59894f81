;exit 255
;stderr 57
    R.SETCDR 57 1
