das <n translation="cottage||hut" prob="0.7||0.3">haus</n> <wall/> <zone> gestern kam </zone>
<seg id="7">das haus <ne translation="@num@" entity="12">@num@</ne></seg>
