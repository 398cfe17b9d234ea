<model xmlns:m='x/material/' requiredextensions='m'><resources>
<basematerials id='2'><base displaycolor='#FF000080'/><base displaycolor='#00FF00'/></basematerials>
<m:texture2d id='3' path='/3D/3dmodel.model' tilestyleu='mirror'/>
<m:texture2dgroup id='4' texid='3'><m:tex2coord u='0' v='1'/><m:tex2coord u='1' v='0'/></m:texture2dgroup>
<m:compositematerials id='5' matid='2' matindices='1 0'><m:composite values='3 1'/></m:compositematerials>
<m:multiproperties id='6' pids='5 4 2' blendmethods='mix multiply'><m:multi pindices='0 1 1'/></m:multiproperties>
<object id='1' pid='2' pindex='1'><mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='2' y='0' z='0'/><vertex x='2' y='2' z='1'/></vertices><triangles><triangle v1='0' v2='1' v3='2' />
<triangle v1='0' v2='1' v3='2' pid='4' p1='0' p2='1' p3='0'/>
<triangle v1='0' v2='1' v3='2' pid='5' p1='0'/>
<triangle v1='0' v2='1' v3='2' pid='6' p1='0'/>
</triangles></mesh></object>
</resources><build><item objectid='1' transform='1 0 0 0 1 0 0 0 0 1 2 3'/></build></model>
