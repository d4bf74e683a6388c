<?xml version="1.0" encoding="UTF-8"?>
<!-- The types of models that older desktops do not know. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/gltf+json"><comment>glTF model</comment><glob pattern="*.gltf"/></mime-type>
  <mime-type type="model/gltf-binary"><comment>glTF model</comment><glob pattern="*.glb"/></mime-type>
  <mime-type type="application/vnd.ply"><comment>PLY model</comment><glob pattern="*.ply"/></mime-type>
  <mime-type type="model/3mf"><comment>3MF model</comment><glob pattern="*.3mf"/></mime-type>
  <mime-type type="model/x.splat"><comment>Gaussian splats</comment><glob pattern="*.splat"/></mime-type>
  <mime-type type="model/x.spz"><comment>Gaussian splats</comment><glob pattern="*.spz"/></mime-type>
  <mime-type type="model/x.sog"><comment>Gaussian splats</comment><glob pattern="*.sog"/></mime-type>
</mime-info>
