;exit 255
;stderr "one"
here: R.UNLESS.NUM.EQ "one" 1 here
