<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>DepotOrder</name>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <parameter><name>value</name></parameter>
      </interactionClass>
      <interactionClass>
        <name>DepotDelivery</name>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <parameter><name>value</name></parameter>
      </interactionClass>
    </interactionClass>
  </interactions>
</objectModel>
