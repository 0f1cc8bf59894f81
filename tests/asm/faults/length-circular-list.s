;exit 255
;stderr LENGTH needs
    R.LENGTH $0 Datum(#0=(1 . #0#))
