<?xml version="1.0" encoding="UTF-8"?>
<!-- Installed under the names of the inner modules. Their classes are in the library, and a second copy would clash. -->
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.backchain</groupId>
  <artifactId>backchain-inner-module</artifactId>
  <version>0</version>
  <distributionManagement>
    <relocation>
      <artifactId>backchain</artifactId>
      <message>its classes are part of dev.backchain:backchain</message>
    </relocation>
  </distributionManagement>
</project>
