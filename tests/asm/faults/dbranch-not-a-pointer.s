;exit 255
;stderr IPtr
    R.DBRANCH Bool(false) 0
