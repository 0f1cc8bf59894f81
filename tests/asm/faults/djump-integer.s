;exit 255
;stderr IPtr
    R.DJUMP 0
