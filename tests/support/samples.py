"""One small network in each of the formats of operators' topologies, and a DIMACS solution."""

GML = """graph [ multigraph 1
  node [ id 0 label "Bras&#237;lia" Latitude 0 Longitude 0 ]
  node [ id 1 label "Hub" Latitude 0 Longitude 1 ]
  node [ id 2 label "Hub" ]
  edge [ source 0 target 1 ] edge [ source 1 target 0 ] edge [ source 1 target 2 ]
]
"""
GRAPHML = """<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="l" for="node" attr.name="label"/><key id="y" attr.name="Latitude"/>
<key id="x" attr.name="Longitude"/><graph edgedefault="undirected">
<node id="0"><data key="l">Brasília</data><data key="y">0</data><data key="x">0</data></node>
<node id="1"><data key="l">Hub</data><data key="y">0</data><data key="x">1</data></node>
<node id="2"><data key="l">Hub</data></node>
<edge source="0" target="1"/><edge source="1" target="0"/><edge source="1" target="2"/>
</graph></graphml>
"""
SNDLIB = """?SNDlib native format; type: network; version: 1.0
NODES (
  a ( 0.0 0.0 ) # a comment
  b ( 300 400 )
)
LINKS (
  L1 ( a b ) 0.00 0.00 0.00 0.00 ( 40.00 133.00 )
)
"""
SNDLIB_XML = """<network><networkStructure><nodes coordinatesType="pixel">
<node id="a"><coordinates><x>0</x><y>0</y></coordinates></node>
<node id="b"><coordinates><x>300</x><y>400</y></coordinates></node></nodes>
<links><link id="L1"><source>a</source><target>b</target></link></links>
</networkStructure></network>
"""
DIMACS = """SECTION Comment
Name /data/a b.stp
Problem SPG
Program SCIP-Jack
Version 2.0
End

SECTION Solutions
Solution 0.1 9.000000000
End

SECTION Run
Threads 1
Time 0.1
Dual      6.000000000
Primal      7.000000000
End

SECTION Finalsolution
Vertices 3
V 1
V 2
V 3
Edges 2
E 1 2
E 3 2
End
"""
