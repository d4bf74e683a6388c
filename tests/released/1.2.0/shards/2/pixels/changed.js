document.currentScript.pixels = {
reference: {width: 8, height: 8, channels: 4, data: "eNpjYGD4z0AF/B8N01ueXAwAu2lPsQ=="},
actual: {width: 8, height: 8, channels: 3, data: "eNpjIA/8R0K0ECcaAAADEg/x"},
};
