document.currentScript.pixels = {
actual: {width: 8, height: 8, channels: 3, data: "eNpjIA/8R0K0ECcaAAADEg/x"},
};
