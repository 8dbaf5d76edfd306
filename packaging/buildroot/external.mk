include $(BR2_EXTERNAL_EDIP_PATH)/package/edip/edip.mk
