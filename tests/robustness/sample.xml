<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
<define-fault-tree name="Plant">
<define-gate name="Top"><label>No cooling, café closed</label><or><gate name="Pumps"/><gate name="Left.G"/><and><event name="Valve"/><house-event name="On"/></and></or></define-gate>
<define-gate name="Pumps"><atleast min="2"><basic-event name="P1"/><basic-event name="P2"/><basic-event name="P3"/></atleast></define-gate>
<define-component name="Left" role="private"><define-gate name="G"><cardinality min="2" max="2"><basic-event name="x"/><iff><event name="Valve"/><event name="Pipe"/></iff></cardinality></define-gate><define-basic-event name="x"><float value="0.001"/></define-basic-event></define-component>
<define-CCF-group name="Common" model="MGL"><members><basic-event name="P1"/><basic-event name="P2"/><basic-event name="P3"/></members><distribution><float value="0.01"/></distribution><factors><factor level="2"><float value="0.1"/></factor><factor level="3"><float value="0.3"/></factor></factors></define-CCF-group>
<define-house-event name="On"><constant value="true"/></define-house-event>
<define-basic-event name="Valve"><exponential><parameter name="rate"/><system-mission-time/></exponential></define-basic-event>
<define-basic-event name="Pipe"><ite><lt><int value="1"/><pi/></lt><Weibull><float value="1e5"/><float value="2"/><float value="0"/><system-mission-time/></Weibull><uniform-deviate><float value="0"/><float value="0.5"/></uniform-deviate></ite></define-basic-event>
<define-parameter name="rate" unit="hours-1"><div><float value="1e-5"/><pow><int value="10"/><bool value="true"/></pow></div></define-parameter>
</define-fault-tree>
</opsa-mef>
