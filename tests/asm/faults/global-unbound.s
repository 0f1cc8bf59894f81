;exit 255
;stderr nowhere
    R.PRINT Global(nowhere)
