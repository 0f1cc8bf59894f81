;exit 255
;stderr Bool(true) and Bool(false)
here: R.BRANCH.GE Bool(true) Bool(false) here
