<tree label="S"> <tree label="NP"> <tree label="DT"> the </tree> <tree label="NN"> dog </tree> </tree> <tree label="VP" pcfg="-0.5"> <tree label="VBZ"> barks </tree> </tree> </tree>
the dog barks <tree span="0-1" label="NP"/> <tree span="1-2" label="NN+VP"/> <tree span="0-2" label="S"/>
